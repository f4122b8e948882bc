import type { Metadata } from "next";
import type { ReactNode } from "react";
import { latestNotes } from "../../lib/notes";
import { NoteForm } from "./note-form";

export const metadata: Metadata = { title: "Guestbook" };

export default async function Guestbook(): Promise<ReactNode> {
  const notes = await latestNotes();
  return (
    <>
      <h1>Guestbook</h1>
      <p>This page comes from the cache until somebody signs it.</p>
      <NoteForm />
      <ol className="notes">
        {notes.map(({ id, text, written_on }) => (
          <li key={id}>
            {text} <time>{written_on}</time>
          </li>
        ))}
      </ol>
    </>
  );
}
