export const getStaticProps = ({ locale }) => ({ props: { text: `Missing ${locale}` } });

export { default } from "./about";
