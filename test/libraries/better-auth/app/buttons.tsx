"use client";
import { createAuthClient } from "better-auth/react";
import { useRouter } from "next/navigation";

const client = createAuthClient();

export function Buttons({ account }) {
  const { refresh } = useRouter();
  const { isPending } = client.useSession();
  return (
    <p>
      <button disabled={isPending} onClick={() => client.signUp.email(account).then(refresh)}>
        Sign up
      </button>
      <button onClick={() => client.signOut().then(refresh)}>Sign out</button>
    </p>
  );
}
