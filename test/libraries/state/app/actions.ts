"use server";
import { createSafeActionClient } from "next-safe-action";
import { redirect } from "next/navigation";
import { z } from "zod";

const client = createSafeActionClient();

export const greet = client
  .inputSchema(z.object({ name: z.string().min(2, "Too short") }))
  .action(async ({ parsedInput }) => `Hello ${parsedInput.name}`);
export const leave = client.action(async () => redirect("/?page=9"));
