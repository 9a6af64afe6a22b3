// Runs in a container's network, and is handed a server that listens in this machine's. Like an engine, it connects
// to the container's own address, so a service that listens on its loopback alone is out of reach.
import { connect, type Server } from 'node:net';
import { networkInterfaces } from 'node:os';
import { pipeline } from 'node:stream';

const port = Number(process.argv[2]);

process.once('message', (_, server: Server) => {
  server.on('connection', (client) => {
    const host = networkInterfaces().eth0?.find(({ family }) => family === 'IPv4')?.address;
    pipeline(client, connect({ host, port }), client, () => client.destroy());
  });
  process.disconnect();
});
process.send?.('ready');
