"use client";
import { useSession } from "next-auth/react";

export function Name() {
  return <output>{useSession().data?.user.name}</output>;
}
