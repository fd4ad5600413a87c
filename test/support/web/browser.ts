import { chromium } from 'playwright-core';
import { tool } from '../tools.js';

export async function launchBrowser() {
  const { path, env, root } = await tool('chromium');
  const fonts = root ? { FONTCONFIG_PATH: `/etc/fonts:${root}/etc/fonts`, XDG_DATA_HOME: `${root}/usr/share` } : {};
  // PulseAudio keeps a library of its own in a folder that only its installed copy knows of.
  const libraries = env.LD_LIBRARY_PATH?.split(':')
    .flatMap((folder) => [folder, `${folder}/pulseaudio`])
    .join(':');
  return chromium.launch({
    executablePath: path,
    env: { ...env, ...fonts, LD_LIBRARY_PATH: libraries } as Record<string, string>,
    args: ['--disable-gpu', '--disable-quic'],
  });
}
