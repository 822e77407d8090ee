<m><marketPriceMsgList><refreshMsg><dataBody><fieldList>
<fieldEntry fieldId="1" dataType="RSSL_DT_REAL" data="-12.50"/>
<fieldEntry fieldId="1" dataType="RSSL_DT_DATE" data="31 DEC 2024"/>
<fieldEntry fieldId="1" dataType="RSSL_DT_DATE" data="--12-31"/>
</fieldList></dataBody></refreshMsg></marketPriceMsgList></m>
