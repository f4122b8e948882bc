import type { NextConfig } from "next";

const config: NextConfig = {
  redirects: async () => [{ source: "/weaves", destination: "/gallery", permanent: true }],
};

export default config;
