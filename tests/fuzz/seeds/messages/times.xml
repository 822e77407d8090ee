<m><marketPriceMsgList><refreshMsg><dataBody><fieldList>
<fieldEntry fieldId="1" dataType="RSSL_DT_TIME" data="09:30:05:250:000:001"/>
<fieldEntry fieldId="1" dataType="RSSL_DT_TIME" data="093005,25+01"/>
<fieldEntry fieldId="1" dataType="RSSL_DT_DATETIME" data="2024-12-31T09:30:05.25Z"/>
</fieldList></dataBody></refreshMsg></marketPriceMsgList></m>
