// The types of `next` and its modules, for apps that do not have it installed.
/// <reference types="node" />
/// <reference types="react" />
/// <reference types="react-dom" />
/// <reference path="./next.d.ts" />
/// <reference path="./server-modules.d.ts" />
/// <reference path="./client-modules.d.ts" />
/// <reference path="./pages-modules.d.ts" />
/// <reference path="./internals.d.ts" />
/// <reference path="./google-fonts.d.ts" />
/// <reference path="./globals.d.ts" />
