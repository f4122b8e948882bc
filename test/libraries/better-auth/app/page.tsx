import { headers } from "next/headers";
import { redirect } from "next/navigation";
import { auth, db } from "../lib/auth";
import { user } from "../lib/schema";
import { Buttons } from "./buttons";

const ACCOUNT = { name: "weaver", email: "weaver@example.com", password: "a long thread" };

async function signIn() {
  "use server";
  await auth.api.signInEmail({ body: ACCOUNT });
  redirect("/");
}

export default async function Home() {
  const session = await auth.api.getSession({ headers: await headers() });
  return (
    <main>
      <h1>{session?.user.name ?? "nobody"}</h1>
      <output>{await db.$count(user)}</output>
      <form action={signIn}>
        <button>Sign in</button>
      </form>
      <Buttons account={ACCOUNT} />
    </main>
  );
}
