import { readFileSync } from 'node:fs'
import { decodeText, messageOf, type Setting, setting, type SettingValues } from '@exed/core'

const url: Setting<URL | undefined> = {
  expected: 'the URL of salt-api with no login in it, such as https://salt.example.com:8000',
  parse(text) {
    const parsed = URL.canParse(text) ? new URL(text.replace(/\/*$/, '/')) : undefined
    return parsed && /^https?:$/.test(parsed.protocol) && !parsed.username ? parsed : undefined
  },
  fallback: undefined,
  secret: true,
}

export const SETTINGS = {
  url,
  username: setting.text(),
  password: { ...setting.text(), secret: true },
  password_file: setting.text(),
  eauth: setting.text('pam'),
  ca_file: setting.text(),
  publish_secrets: setting.boolean(false),
  patience: setting.duration(15, 1, 3600),
}

export type SaltSettings = SettingValues<typeof SETTINGS> & { url: URL; username: string }

/** The section may be absent unless the executor is used, so nothing in it can be demanded sooner. */
export function complete(settings: SettingValues<typeof SETTINGS>): SaltSettings {
  const { url, username, password, password_file } = settings
  if (!url) throw new Error('[salt] url is not set; it is the address of salt-api')
  if (!username) throw new Error('[salt] username is not set')
  if (Boolean(password) === Boolean(password_file))
    throw new Error('[salt] needs one of password and password_file')
  return { ...settings, url, username }
}

export function readSetting(name: 'password_file' | 'ca_file', path: string): string {
  try {
    return decodeText(readFileSync(path)).replace(/[\r\n]+$/, '')
  } catch (error) {
    throw new Error(`[salt] ${name} ${path} cannot be read: ${messageOf(error)}`, { cause: error })
  }
}
