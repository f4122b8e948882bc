"use client";
import { QueryClient, QueryClientProvider } from "@tanstack/react-query";
import { useEffect, useState } from "react";

export function Providers({ children }) {
  const [client] = useState(() => new QueryClient({ defaultOptions: { queries: { staleTime: Infinity } } }));
  useEffect(() => void (document.body.dataset.ready = "true"), []);
  return <QueryClientProvider client={client}>{children}</QueryClientProvider>;
}
