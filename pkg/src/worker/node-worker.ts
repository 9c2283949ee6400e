import { parentPort } from 'node:worker_threads';
import { serve } from './serve.js';

const { receive, crash } = serve((reply, transfer) => parentPort?.postMessage(reply, transfer));
parentPort?.on('message', receive).on('messageerror', crash);
process.on('uncaughtException', crash);
