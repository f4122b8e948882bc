"use server";

import { revalidatePath } from "next/cache";
import { addNote } from "../../lib/notes";

const MAX_LENGTH = 200;

export interface Draft {
  text: string;
  problem?: string;
}

export async function sign(_previous: Draft, form: FormData): Promise<Draft> {
  const text = String(form.get("text") ?? "").trim();
  if (text === "" || text.length > MAX_LENGTH)
    return { text, problem: `Write between 1 and ${MAX_LENGTH} characters.` };
  await addNote(text);
  revalidatePath("/guestbook");
  return { text: "" };
}
