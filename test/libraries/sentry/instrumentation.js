import * as Sentry from "@sentry/nextjs";

const origin = process.env.PARITY_ORIGIN;

// Without tracing, so that no span keeps the requests apart.
export function register() {
  Sentry.init({
    dsn: `${origin.replace("//", "//key@")}/hit/sentry/1`,
    async beforeSend(event) {
      await fetch(`${origin}/set/${event.exception.values[0].value}?value=${event.user?.id ?? "nobody"}`);
      return null;
    },
    sendClientReports: false,
  });
}

export const onRequestError = Sentry.captureRequestError;
