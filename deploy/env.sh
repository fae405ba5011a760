#!/bin/sh
# Usage: env.sh NATS_PORT HTTP_PORT
# Prints a cluster's settings, with new passwords. Both Compose and a shell can read them.
set -eu

# A password starts with a letter, or nats-server would read it as a number.
password() {
	digits=$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')
	[ ${#digits} -eq 48 ] && echo "p$digits"
}

admin=$(password)
worker=$(password)
page=$(password)

cat <<END
# For Compose. After a change, run \`make cluster\` again.
COMPOSE_PROJECT_NAME=coppice
COPPICE_NATS_PORT=$1
COPPICE_HTTP_PORT=$2
COPPICE_ADMIN_PASSWORD=$admin
COPPICE_WORKER_PASSWORD=$worker
COPPICE_PAGE_PASSWORD=$page

# For your shell: after \`. deploy/.env\`, the coordinator's commands use this cluster.
export COPPICE_NATS=nats://127.0.0.1:\${COPPICE_NATS_PORT}
export COPPICE_USER=admin
export COPPICE_TOKEN=\${COPPICE_ADMIN_PASSWORD}
END
