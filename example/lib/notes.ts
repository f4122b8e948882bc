import { env } from "cloudflare:workers";
import "server-only";

export interface Note {
  id: number;
  text: string;
  written_on: string;
}

export async function latestNotes(): Promise<Note[]> {
  return (await env.DB.prepare("SELECT * FROM notes ORDER BY id DESC LIMIT 20").all<Note>()).results;
}

export async function addNote(text: string): Promise<void> {
  await env.DB.prepare("INSERT INTO notes (text) VALUES (?)").bind(text).run();
}
