export const GET = () => Response.json("fetched");
