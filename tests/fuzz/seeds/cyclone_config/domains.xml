<!DOCTYPE a [<!ATTLIST Domain Id CDATA "88">]><CycloneDDS><Domain id="1"/><Domain><![CDATA[x]]><?p?></Domain></CycloneDDS>
