"""Notices changes to what a login, sudo or a new interpreter reads at its start, and a helper has read only once."""

import os
import pwd
import sys
from typing import Any, List

# A directory stands for the files in it.
READ_AT_LOGIN = """/etc/environment /etc/default/locale /etc/locale.conf /etc/login.defs /etc/nsswitch.conf
/etc/pam.d /etc/security/pam_env.conf /etc/security/group.conf /etc/security/limits.conf /etc/security/limits.d
/etc/bash.bashrc /etc/bashrc /etc/zshenv /etc/zsh/zshenv ~/.bashrc ~/.zshenv ~/.cshrc ~/.pam_environment
~/.ssh/environment""".split()
READ_BY_PYTHON = "/etc/localtime /etc/ld.so.cache /etc/ld.so.preload /usr/lib/locale/locale-archive".split()
READ_BY_SUDO = """/etc/sudoers /etc/sudoers.d /etc/sudo.conf /usr/local/etc/sudoers /usr/local/etc/sudoers.d
/etc/shadow""".split()


def _version(path: str) -> Any:
    try:
        stat = os.stat(path)
    except OSError:
        return None
    return stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns


def _with_files(path: str) -> List[str]:
    """A file that comes or goes later shows in the time of its directory."""
    try:
        return [path, *(path + "/" + name for name in os.listdir(path))]
    except OSError:
        return [path]


def _account(name: str) -> Any:
    """By its values, so that a change to another user does not count."""
    try:
        entry = pwd.getpwnam(name)
        return tuple(entry), sorted(os.getgrouplist(name, entry.pw_gid))
    except (KeyError, OSError):
        return None


def _own_name() -> str:
    try:
        return pwd.getpwuid(os.getuid()).pw_name
    except KeyError:
        return ""


def _inode(path: str) -> Any:
    return (_version(path) or [None])[0]


_users = [_own_name()] + ([os.environ["SUDO_USER"]] if "SUDO_USER" in os.environ else [])
_paths = [os.path.expanduser(path) for path in READ_AT_LOGIN + READ_BY_PYTHON + (READ_BY_SUDO if _users[1:] else [])]
_homes = [os.path.expanduser("~" + name) for name in _users] + [os.path.expanduser("~")]
_files = [os.path.expanduser("~/.local/lib"), *(file for path in _paths for file in _with_files(path))]


def _look() -> List[Any]:
    # The time of a directory on the path changes when a package is installed there.
    return [
        list(map(_version, [sys.executable, *sys.path, *_files])),
        list(map(_account, _users)),
        list(map(_inode, _homes)),
    ]


_at_start = _look()


def have_changed() -> bool:
    return _look() != _at_start
