import Form from "../api/form.tsx";
import { withRefProp } from "./props.ts";

export default withRefProp(Form);
