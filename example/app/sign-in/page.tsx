import type { Metadata } from "next";
import { cookies } from "next/headers";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";

export const metadata: Metadata = { title: "Sign in" };

async function enter(form: FormData): Promise<void> {
  "use server";
  (await cookies()).set("weaver", String(form.get("name")).slice(0, 40), { httpOnly: true, sameSite: "lax" });
  redirect("/studio");
}

export default function SignIn(): ReactNode {
  return (
    <>
      <h1>Who is there?</h1>
      <p>The studio opens for any name.</p>
      <form action={enter} className="row">
        <input name="name" aria-label="Your name" placeholder="Your name" maxLength={40} required />
        <button className="button">Enter</button>
      </form>
    </>
  );
}
