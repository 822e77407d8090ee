<?xml version="1.0" encoding="UTF-8"?>
<!-- ddsweep latency -cycloneConfig examples/cyclone.xml
     Keeps every datagram within an Ethernet frame, so that IP never has to fragment one. -->
<CycloneDDS xmlns="https://cdds.io/config">
  <Domain Id="any">
    <General>
      <MaxMessageSize>1456B</MaxMessageSize>
    </General>
  </Domain>
</CycloneDDS>
