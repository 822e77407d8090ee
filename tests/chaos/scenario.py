"""What a seed stands for: a whole test, a fault, its victim and its moment."""
import dataclasses
import random

TIMEOUT_S = 2
TRANSPORTS = ("udp", "udp6", "multicast", "shmem", "tcp", "tls", "websocket", "websocket-tls", "iceoryx", "ring",
              "raw-udp", "raw-tcp", "null")
TRANSPORTS_OF = {"cyclone": TRANSPORTS, "fastdds": ("udp", "multicast", "shmem"), "zenoh": ("tcp", "udp", "shmem")}
NEVER_RELIABLE = (("cyclone", "raw-udp"), ("zenoh", "udp"))
SPINNING = ("cyclone", "fastdds")
WORKLOADS = ("latency", "throughput", "stores", "market", "hub")
SIGNALS = ("kill", "kill", "term", "int", "stop", "pause")
CUTS = ("cut-all", "cut-data", "blip-all", "blip-data")
MOMENTS = ("start-up", "mid-step", "closing")
SIZES = (16, 256, 4096)
RATES = (1000, 2000, 3000)
PINGS = 300
ITEMS = 200
STEP_S = 0.3


@dataclasses.dataclass
class Scenario:
    seed: int
    workload: str
    transport: str
    reliable: bool
    receivers: int
    line: str  # ddsweep's arguments
    fault: str
    victim: str  # "network" for a cut
    moment: str
    delay_s: float  # from the event that marks the moment
    length_s: float  # of a pause or a blip

    @property
    def may_lose(self):
        """Zenoh takes back the shared memory of a process that is still for 100 ms, whatever the reliability."""
        return not self.reliable or (self.fault == "pause" and self.transport == "shmem" and "zenoh" in self.line)

    @property
    def is_market(self):
        return self.workload in ("market", "hub")

    @property
    def writer(self):
        """Who saves the result."""
        return "launcher" if self.transport == "null" else "consumer 1" if self.is_market else "publisher"

    def __str__(self):
        reliability = "reliable" if self.reliable else "best-effort"
        return (f"{self.seed:6} {self.workload:10} {self.transport:13} {reliability:11} "
                f"{self.fault:9} {self.victim:12} {self.moment:8}")


def workloads_on(middleware, transport):
    if transport == "null" or (middleware, transport) in NEVER_RELIABLE:
        return WORKLOADS[:2]
    return [each for each in WORKLOADS if each != "stores" or "tls" not in transport]


def describe_test(dice, workload, transport, reliable, receivers):
    """The arguments, and the roles that they start."""
    rates, step = ",".join(map(str, RATES)), f"{STEP_S * 1000:.0f}ms"
    if workload in ("market", "hub"):
        line = f"market --item-count {ITEMS} --update-rate {rates} --steady-state-time {step} --consumers {receivers}"
        roles = ["provider", *(f"consumer {n + 1}" for n in range(receivers))]
        return (line + " --hub", [*roles, "hub"]) if workload == "hub" else (line, roles)
    if workload == "latency":
        line = f"latency --sizes {','.join(map(str, SIZES))} --num-iter {PINGS}"
        line += f" --rate {PINGS / STEP_S:.0f}" if transport == "null" or dice.random() < 0.75 else ""
    else:
        line = f"throughput --msg-rate {rates} --run-time {step}"
    line += f" --reliability {'reliable' if reliable else 'best-effort'}"
    if transport == "null":
        return line, []
    line += f" --subscribers {receivers}"
    roles = ["publisher", *(f"subscriber {n + 1}" for n in range(receivers))]
    if workload == "stores":
        stores = dice.choice((1, 3))
        line += f" --persist {dice.choice(('source', 'receiver'))} --stores {stores}"
        roles.append(f"store {dice.randint(1, stores)}")
    return line, roles


def scenario_of(seed, middleware="cyclone"):
    """Transports take turns, so that any 13 seeds in a row cover them all."""
    dice = random.Random(seed)
    transport = TRANSPORTS_OF[middleware][seed % len(TRANSPORTS_OF[middleware])]
    workload = dice.choice(workloads_on(middleware, transport))
    reliable = (middleware, transport) not in NEVER_RELIABLE and (workload not in WORKLOADS[:2] or dice.random() < 0.5)
    receivers = dice.choice((1, 1, 2))
    line, roles = describe_test(dice, workload, transport, reliable, receivers)
    line += f" --transport {transport} --timeout {TIMEOUT_S}s"
    if transport != "null" and not line.startswith("market") and receivers == 1 and dice.random() < 0.05:
        line += " --wait spin" if middleware in SPINNING else ""
    line += "" if middleware == "cyclone" else f" --middleware {middleware}"
    in_memory = transport in ("shmem", "iceoryx", "ring")
    cuts = () if transport == "null" else [each for each in CUTS if each.endswith("all") or not in_memory]
    fault = dice.choice([*SIGNALS, *cuts])
    has_roudi = middleware == "cyclone" and transport in ("shmem", "iceoryx")
    victims = [*roles, "launcher", *(["roudi"] * 2 if has_roudi else [])]
    victim = "network" if fault in CUTS else dice.choice(victims)
    moment = dice.choice(MOMENTS)
    unpaced = workload == "latency" and "--rate" not in line
    span_s = {"start-up": 0.4, "mid-step": 0.01 if unpaced else 1.5 * STEP_S, "closing": 0.02}[moment]
    # Much happens in the first milliseconds of a start-up or a close.
    delay_s = span_s * dice.random() ** (1 if moment == "mid-step" else 2)
    return Scenario(seed, workload, transport, reliable, receivers, line, fault, victim, moment, delay_s,
                    dice.uniform(0.05, 1.5 * TIMEOUT_S))
