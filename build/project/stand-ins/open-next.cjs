// A config that comes from OpenNext calls this to get bindings in development. `selvage dev` always has them.
exports.initOpenNextCloudflareForDev = async () => {};
