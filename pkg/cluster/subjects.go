package cluster

import (
	"crypto/rand"
	"strings"

	"github.com/coppice/coppice/pkg/wire"
)

// Only ids and generated names go into subjects, never a user's text.
const (
	ledgerStreamPrefix = "COPPICE_JOB_"
	dataStream         = "COPPICE_DATA"
	taskStream         = "COPPICE_TASKS"
	taskConsumer       = "workers"

	ledgerPrefix = "coppice.ledger." // + job + record type
	dataPrefix   = "coppice.data."   // + job + run + shelf
	taskPrefix   = "coppice.task."   // + task
	pulsePrefix  = "coppice.pulse."  // + worker
	orderPrefix  = "coppice.order."  // + worker
	bestPrefix   = "coppice.best."   // + run
	wakePrefix   = "coppice.wake."   // + job
	statusPrefix = "coppice.status." // + job, or everyJob

	beaconSubject = "coppice.beacon"
	readerSubject = "coppice.reader"
	leaderSubject = "coppice.leader"

	everyJob    = "all"
	workerInbox = "_COPPICE_WORKER"
)

// The types of ledger records.
const (
	startRecord    = "start"
	reportRecord   = "report"
	decisionRecord = "decision"
	sealRecord     = "seal"
)

// The shelves of a run in the data stream.
const (
	specShelf         = "spec"
	chunkShelf        = "chunk"
	spillShelf        = "spill"
	snapshotShelf     = "snapshot"
	snapshotPartShelf = "snapshot-part"
)

func ledgerStream(job string) string          { return ledgerStreamPrefix + job }
func ledgerSubject(job, record string) string { return ledgerPrefix + job + "." + record }

func dataSubject(run wire.Run, shelf string) string {
	return dataPrefix + run.Job + "." + run.Nonce + "." + shelf
}

func lastToken(subject string) string { return subject[strings.LastIndexByte(subject, '.')+1:] }

// nonce returns 80 random bits.
func nonce() string { return strings.ToLower(rand.Text()[:16]) }

// WorkerPermissions returns the subjects that a worker needs. With them it can take
// tasks and report on them, but can neither submit, stop nor delete anything.
func WorkerPermissions() (publish, subscribe []string) {
	consumer := taskStream + "." + taskConsumer
	return []string{
			"$JS.API.CONSUMER.INFO." + consumer,
			"$JS.API.CONSUMER.MSG.NEXT." + consumer,
			"$JS.ACK." + consumer + ".>",
			"$JS.ACK.*.*." + consumer + ".>",
			"$JS.API.STREAM.INFO." + dataStream,
			"$JS.API.DIRECT.GET." + dataStream,
			ledgerSubject("*", reportRecord),
			dataSubject(wire.Run{Job: "*", Nonce: "*"}, chunkShelf),
			dataSubject(wire.Run{Job: "*", Nonce: "*"}, spillShelf),
			pulsePrefix + "*",
			bestPrefix + "*",
		}, []string{
			workerInbox + ".>",
			orderPrefix + "*",
			bestPrefix + "*",
			beaconSubject,
		}
}
