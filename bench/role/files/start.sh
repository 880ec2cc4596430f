#!/bin/sh
exec shop --config "$(dirname "$0")/current.conf"
