import { type NextRequest, NextResponse } from "next/server";

// This shows where a guard goes. A real site checks a signed session here, not a name.
export function proxy(request: NextRequest): NextResponse | undefined {
  return request.cookies.has("weaver") ? undefined : NextResponse.redirect(new URL("/sign-in", request.url));
}

export const config = { matcher: "/studio/:path*" };
