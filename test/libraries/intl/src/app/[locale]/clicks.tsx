"use client";
import { useTranslations } from "next-intl";
import { useEffect, useState } from "react";

export function Clicks() {
  const [count, setCount] = useState(0);
  useEffect(() => setCount(1), []);
  return <button onClick={() => setCount(count + 1)}>{useTranslations()("clicks", { count })}</button>;
}
