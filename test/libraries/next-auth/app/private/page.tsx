import { SessionProvider } from "next-auth/react";
import { auth, signOut } from "../../auth";
import { Name } from "./name";

async function leave() {
  "use server";
  await signOut({ redirectTo: "/" });
}

export default async function Private() {
  return (
    <form action={leave}>
      <h1>{(await auth()).user.name}</h1>
      <SessionProvider>
        <Name />
      </SessionProvider>
      <button>Sign out</button>
    </form>
  );
}
