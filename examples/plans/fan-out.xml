<?xml version="1.0" encoding="UTF-8"?>
<!-- How does latency grow with the number of subscribers, by unicast, multicast and shared memory? -->
<plan format="1" name="One to N" repeat="3">
  <test command="latency" >
    <option name="subscribers" value="1,2,4,8"/>
    <option name="sizes" value="64"/>
    <option name="num-iter" value="5000"/>
    <axis name="transport" values="udp multicast shmem"/>
  </test>
</plan>
