<?xml version="1.0" encoding="UTF-8"?>
<!-- The settings that the fidelity cases give to both ddsweep and ddsperf. They are of the kind that robots have. -->
<CycloneDDS>
  <Domain Id="any">
    <General>
      <MaxMessageSize>65500B</MaxMessageSize>
      <FragmentSize>4000B</FragmentSize>
    </General>
    <Internal>
      <SocketReceiveBufferSize max="4MB"/>
      <HeartbeatInterval minsched="10ms">30ms</HeartbeatInterval>
      <NackDelay>20ms</NackDelay>
    </Internal>
  </Domain>
</CycloneDDS>
