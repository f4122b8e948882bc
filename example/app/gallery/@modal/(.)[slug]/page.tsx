import type { ReactNode } from "react";
import { WeaveDetails } from "../../../../lib/weave-details";
import { Modal } from "./modal";

export { generateMetadata } from "../../[slug]/page";

export default async function WeaveModal({ params }: { params: Promise<{ slug: string }> }): Promise<ReactNode> {
  return (
    <Modal>
      <WeaveDetails slug={(await params).slug} />
    </Modal>
  );
}
