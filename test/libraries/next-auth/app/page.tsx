import { signIn } from "../auth";

async function enter(form) {
  "use server";
  await signIn("credentials", { password: form.get("password"), redirectTo: "/private" });
}

export default function Home() {
  return (
    <form action={enter}>
      <input name="password" aria-label="Password" />
      <button>Sign in</button>
    </form>
  );
}
