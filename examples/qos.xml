<?xml version="1.0" encoding="UTF-8"?>
<!-- ddsweep latency -qosFile examples/qos.xml -qosProfile StrictReliable -->
<dds xmlns="http://www.omg.org/spec/DDS-XML">
  <qos_library name="Examples">

    <!-- Only the newest reading matters. -->
    <qos_profile name="Sensor">
      <topic_qos>
        <reliability><kind>BEST_EFFORT_RELIABILITY_QOS</kind></reliability>
        <history><kind>KEEP_LAST_HISTORY_QOS</kind><depth>5</depth></history>
      </topic_qos>
    </qos_profile>

    <qos_profile name="Reliable" base_name="Sensor">
      <datawriter_qos>
        <reliability><kind>RELIABLE_RELIABILITY_QOS</kind></reliability>
      </datawriter_qos>
      <datareader_qos>
        <reliability><kind>RELIABLE_RELIABILITY_QOS</kind></reliability>
      </datareader_qos>
    </qos_profile>

    <!-- Keep-all history cannot travel over shared memory. -->
    <qos_profile name="StrictReliable" base_name="Examples::Reliable">
      <topic_qos>
        <history><kind>KEEP_ALL_HISTORY_QOS</kind></history>
        <resource_limits><max_samples>4096</max_samples></resource_limits>
      </topic_qos>
    </qos_profile>

  </qos_library>
</dds>
