<?xml version="1.0" encoding="UTF-8"?>
<!-- Which middleware? Each runs as it comes and as ddsweep tunes it, over UDP and over shared memory. -->
<plan format="1" name="Cyclone DDS, Fast DDS and Zenoh" repeat="5">
  <axis name="middleware" values="cyclone fastdds zenoh"/>
  <axis name="transport" values="udp shmem"/>
  <option name="sizes" value="16,1K,32K"/>
  <option name="num-iter" value="2000"/>
  <!-- A path that does not copy would otherwise never read the payload. -->
  <option name="touch"/>
  <test command="latency" name="stock">
    <option name="preset" value="stock"/>
  </test>
  <test command="latency" name="tuned">
    <option name="preset" value="tuned"/>
  </test>
</plan>
