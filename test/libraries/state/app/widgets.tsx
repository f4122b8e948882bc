"use client";
import { useQuery } from "@tanstack/react-query";
import { useAction } from "next-safe-action/hooks";
import { parseAsInteger, useQueryState } from "nuqs";
import useSWR from "swr";
import { greet, leave } from "./actions";

const fetchWord = async () => (await fetch("/api/word")).json();

export function Pager() {
  const [page, setPage] = useQueryState("page", parseAsInteger.withDefault(1));
  return (
    <p>
      <button onClick={() => setPage(page + 1)}>shallow</button>
      <button onClick={() => setPage(page + 1, { shallow: false })}>deep</button>
      <output id="page">{page}</output>
    </p>
  );
}

export function Query() {
  const { data, refetch } = useQuery({ queryKey: ["word"], queryFn: fetchWord });
  return (
    <button id="query" onClick={() => refetch()}>
      {data}
    </button>
  );
}

export function Swr() {
  return <p id="swr">{useSWR("/api/word", fetchWord).data}</p>;
}

export function Greeting() {
  const { execute, result } = useAction(greet);
  const away = useAction(leave);
  return (
    <p>
      {["A", "Ada"].map((name) => (
        <button key={name} onClick={() => execute({ name })}>
          {name}
        </button>
      ))}
      <button onClick={() => away.execute()}>leave</button>
      <output id="greeting">{result.data ?? result.validationErrors?.name?._errors}</output>
    </p>
  );
}
