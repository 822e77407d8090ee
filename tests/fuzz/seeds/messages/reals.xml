<m><marketPriceMsgList><refreshMsg><dataBody><fieldList>
<fieldEntry fieldId="1" dataType="RSSL_DT_FLOAT" data="1.25e1"/>
<fieldEntry fieldId="1" dataType="RSSL_DT_DOUBLE" data="2"/>
<fieldEntry fieldId="1" dataType="RSSL_DT_REAL" data="12 3/8"/>
</fieldList></dataBody></refreshMsg></marketPriceMsgList></m>
