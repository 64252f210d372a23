import module from 'node:module';

// From Node 22 on, compiled code is kept between runs. It covers only what is loaded after this call.
(module as { enableCompileCache?: () => unknown }).enableCompileCache?.();

const { main } = await import('./commands/main');
process.exitCode = await main(process.argv.slice(2));
