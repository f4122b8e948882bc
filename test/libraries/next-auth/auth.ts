import NextAuth from "next-auth";
import Credentials from "next-auth/providers/credentials";

export const { handlers, signIn, signOut, auth } = NextAuth({
  pages: { signIn: "/" },
  callbacks: { authorized: ({ auth: session }) => session !== null },
  providers: [
    Credentials({
      credentials: { password: {} },
      authorize: ({ password }) => (password === "thread" ? { id: "1", name: "weaver" } : null),
    }),
  ],
});
