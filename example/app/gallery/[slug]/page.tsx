import type { Metadata } from "next";
import type { ReactNode } from "react";
import { WeaveDetails } from "../../../lib/weave-details";
import { findWeave, WEAVES } from "../../../lib/weaves";

interface Props {
  params: Promise<{ slug: string }>;
}

export const generateStaticParams = (): { slug: string }[] => WEAVES.map(({ slug }) => ({ slug }));

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const weave = findWeave((await params).slug);
  return { title: weave?.name, description: weave?.about };
}

export default async function WeavePage({ params }: Props): Promise<ReactNode> {
  return <WeaveDetails slug={(await params).slug} />;
}
