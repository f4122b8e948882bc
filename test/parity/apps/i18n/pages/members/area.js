export const getStaticProps = () => ({ props: { text: "Top secret" } });

export { default } from "../about";
