"use client";

import { type ReactNode, useActionState } from "react";
import { sign } from "./actions";

export function NoteForm(): ReactNode {
  const [draft, action, isPending] = useActionState(sign, { text: "" });
  return (
    <form action={action} className="row">
      <input name="text" aria-label="Your note" placeholder="Leave a note" defaultValue={draft.text} />
      <button className="button" disabled={isPending}>
        Sign
      </button>
      {draft.problem && <p role="alert">{draft.problem}</p>}
    </form>
  );
}
