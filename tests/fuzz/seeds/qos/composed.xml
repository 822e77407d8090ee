<dds>
  <configuration_variables><value><element><name>DEPTH</name><value>0x10</value></element></value></configuration_variables>
  <qos_library name="L">
    <datawriter_qos name="Loose"><ownership_strength><value>-2</value></ownership_strength></datawriter_qos>
    <qos_profile name="Base" base_name="BuiltinQosLib::Pattern.Event">
      <writer_qos name="W" topic_filter="Cam*"><history><depth>$(DEPTH)</depth></history></writer_qos>
      <datawriter_qos base_name="Loose"/>
      <domain_participant_qos base_name="Other::Gone"/>
    </qos_profile>
    <qos_profile name="P" is_default_qos="true">
      <base_name><element>Base</element><element>BuiltinQosSnippetLib::QosPolicy.History.KeepLast_1</element></base_name>
      <datareader_qos><base_name><element>::L::Base::W</element></base_name>
        <resource_limits><max_samples>LENGTH_AUTO</max_samples></resource_limits></datareader_qos>
    </qos_profile>
  </qos_library>
</dds>
