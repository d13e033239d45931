const { execFile } = require('node:child_process')

const [PROCESSES, HISTORIES] = [2, 1000]

const simulate = (count, firstSeed) =>
  new Promise((resolve, reject) =>
    execFile(process.execPath, [require.resolve('./run'), count, firstSeed], (error, stdout) =>
      stdout ? resolve(JSON.parse(stdout)) : reject(error),
    ),
  )

test(`in ${HISTORIES} histories, no acknowledged revocation is undone and no index is used twice`, async () => {
  const share = HISTORIES / PROCESSES
  const reports = await Promise.all(Array.from({ length: PROCESSES }, (_, n) => simulate(share, n * share)))
  for (const { histories, events, violations } of reports) {
    expect({ histories, violations }).toEqual({ histories: share, violations: {} })
    const faults = ['refused', 'lost reply', 'crash before', 'crash after', 'late list']
    const steps = ['restore', 'stepClock', 'twoAtOnce', 'revoke acknowledged', 'reinstate acknowledged']
    expect([...faults, ...steps].filter((event) => !(events[event] >= 50))).toEqual([])
  }
}, 900_000)
