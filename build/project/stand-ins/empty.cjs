// What an alias to `false` means.
module.exports = {};
