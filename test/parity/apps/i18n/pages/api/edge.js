export const config = { runtime: "edge" };

export default function edge(request) {
  return Response.json({ name: request.nextUrl.searchParams.get("name") });
}
