import { useRouter } from "next/router";

export default function Home() {
  return <h1 id="title">{`Home ${useRouter().query.photo ?? "plain"}`}</h1>;
}
