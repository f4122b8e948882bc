import Image from "../api/image.ts";
import { withRefProp } from "./props.ts";

export { getImageProps } from "../api/image.ts";
export default withRefProp(Image);
