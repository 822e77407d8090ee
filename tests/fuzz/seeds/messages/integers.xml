<m><marketPriceMsgList><refreshMsg><dataBody><fieldList>
<fieldEntry fieldId="1" dataType="RSSL_DT_INT" data="-12"/>
<fieldEntry fieldId="1" dataType="RSSL_DT_UINT" data="7"/>
<fieldEntry fieldId="1" dataType="RSSL_DT_ENUM" data="1"/>
</fieldList></dataBody></refreshMsg></marketPriceMsgList></m>
