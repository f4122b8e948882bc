import Link from "next/link";
import type { ReactNode } from "react";

export default function NotFound(): ReactNode {
  return (
    <>
      <h1>A dropped thread</h1>
      <p>
        There is no page at this address. <Link href="/">Go to the start.</Link>
      </p>
    </>
  );
}
