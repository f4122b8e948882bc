import type { Metadata } from "next";
import { cookies } from "next/headers";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";

export const metadata: Metadata = { title: "Studio" };

async function leave(): Promise<void> {
  "use server";
  (await cookies()).delete("weaver");
  redirect("/");
}

export default async function Studio(): Promise<ReactNode> {
  return (
    <>
      <h1>Welcome, {(await cookies()).get("weaver")?.value}</h1>
      <p>This page reads a cookie, so it is rendered for you alone and never stored.</p>
      <form action={leave}>
        <button className="button">Leave the studio</button>
      </form>
    </>
  );
}
