<dds xmlns="http://www.eprosima.com">
  <profiles>
    <participant profile_name="p"><rtps/></participant>
    <data_writer profile_name="w" is_default_profile="true">
      <topic><name>t</name><historyQos><kind>KEEP_LAST</kind><depth>7</depth></historyQos>
        <resourceLimitsQos><max_samples>0</max_samples><allocated_samples>9</allocated_samples></resourceLimitsQos></topic>
      <qos><lifespan><duration>DURATION_INFINITY</duration></lifespan><transport_priority>3</transport_priority>
        <publishMode><kind>ASYNCHRONOUS</kind></publishMode></qos>
    </data_writer>
    <subscriber profile_name="/chatter">
      <qos><reliability><kind>RELIABLE</kind></reliability>
        <latencyBudget><duration><sec>1</sec></duration></latencyBudget></qos>
      <historyMemoryPolicy>DYNAMIC</historyMemoryPolicy>
    </subscriber>
    <data_reader profile_name="r"><qos><durability><kind>${DURABILITY}</kind></durability></qos></data_reader>
  </profiles>
</dds>
