import type { Metadata } from "next";
import Link from "next/link";
import type { ReactNode } from "react";
import "./site.css";

export const metadata: Metadata = {
  title: { default: "The Weaving Room", template: "%s · The Weaving Room" },
  description: "A small Next.js site that runs as one Cloudflare Worker.",
};

export default function RootLayout({ children }: { children: ReactNode }): ReactNode {
  return (
    <html lang="en">
      <body>
        <header>
          <Link href="/" className="brand">
            The Weaving Room
          </Link>
          <nav>
            <Link href="/gallery">Gallery</Link>
            <Link href="/guestbook">Guestbook</Link>
            <Link href="/studio">Studio</Link>
          </nav>
        </header>
        <main>{children}</main>
        <footer>An unchanged Next.js app, served by selvage.</footer>
      </body>
    </html>
  );
}
