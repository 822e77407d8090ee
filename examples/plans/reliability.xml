<?xml version="1.0" encoding="UTF-8"?>
<!-- What does reliability cost: in a round trip, and in a stream with and without loss? -->
<plan format="1" name="Best effort against reliable" repeat="3">
  <axis name="reliability" values="best-effort reliable"/>
  <test command="latency" name="round trip">
    <option name="num-iter" value="5000"/>
  </test>
  <test command="throughput" name="stream">
    <option name="msg-rate" value="1k,10k,100k"/>
    <option name="run-time" value="1s"/>
    <axis name="loss" values="0 1%"/>
  </test>
</plan>
