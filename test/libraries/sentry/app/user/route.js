import * as Sentry from "@sentry/nextjs";

export function GET() {
  Sentry.setUser({ id: "ada" });
  Sentry.captureException(new Error("signed-in"));
  return new Response();
}
