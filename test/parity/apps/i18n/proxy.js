import { NextResponse } from "next/server";

export const config = { matcher: "/members/:path*" };

export function proxy(request) {
  const url = request.nextUrl.clone();
  if (request.cookies.has("member")) return NextResponse.next({ headers: { "x-seen": `${url.locale} ${url.pathname}` } });
  url.pathname = "/about";
  return NextResponse.redirect(url);
}
