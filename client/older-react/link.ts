import Link from "../api/link.tsx";
import { withRefProp } from "./props.ts";

export { useLinkStatus } from "../api/link.tsx";
export default withRefProp(Link);
