import { withSentryConfig } from "@sentry/nextjs/config";

export default withSentryConfig(
  {},
  { sentryUrl: process.env.PARITY_ORIGIN, silent: true, telemetry: false, tunnelRoute: "/monitoring" },
);
