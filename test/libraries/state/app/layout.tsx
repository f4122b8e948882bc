import { NuqsAdapter } from "nuqs/adapters/next/app";
import { Providers } from "./providers";

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        <NuqsAdapter>
          <Providers>{children}</Providers>
        </NuqsAdapter>
      </body>
    </html>
  );
}
