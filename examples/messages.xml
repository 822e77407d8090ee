<?xml version="1.0" encoding="UTF-8"?>
<!-- Quotes and an order book for an invented share. docs/market-files.md has the grammar. -->
<msgFormat>
  <marketPriceMsgList>
    <refreshMsg>
      <dataBody>
        <fieldList>
          <fieldEntry fieldId="1" dataType="RSSL_DT_UTF8_STRING" data="Café Example &amp; Co"/>
          <fieldEntry fieldId="2" dataType="RSSL_DT_ENUM" data="978"/>
          <fieldEntry fieldId="3" dataType="RSSL_DT_DATE" data="2024-03-12"/>
          <fieldEntry fieldId="4" dataType="RSSL_DT_REAL" data=""/>
          <fieldEntry fieldId="-5" dataType="RSSL_DT_RMTES_STRING" data=" "/>
          <fieldEntry fieldId="11" dataType="RSSL_DT_REAL" data="172.45"/>
          <fieldEntry fieldId="12" dataType="RSSL_DT_REAL" data="172.50"/>
          <fieldEntry fieldId="13" dataType="RSSL_DT_UINT" data="300"/>
          <fieldEntry fieldId="14" dataType="RSSL_DT_TIME" data="09:30:00"/>
        </fieldList>
      </dataBody>
    </refreshMsg>
    <updateMsg>
      <dataBody>
        <fieldList>
          <fieldEntry fieldId="11" dataType="RSSL_DT_REAL" data="172.40"/>
          <fieldEntry fieldId="12" dataType="RSSL_DT_REAL" data="172.55"/>
          <fieldEntry fieldId="13" dataType="RSSL_DT_UINT" data="1200"/>
          <fieldEntry fieldId="14" dataType="RSSL_DT_TIME" data="09:30:01.250"/>
        </fieldList>
      </dataBody>
    </updateMsg>
    <updateMsg>
      <dataBody>
        <fieldList>
          <fieldEntry fieldId="11" dataType="RSSL_DT_REAL" data="172.35"/>
          <fieldEntry fieldId="12" dataType="RSSL_DT_REAL" data="172.60"/>
          <fieldEntry fieldId="13" dataType="RSSL_DT_UINT" data="75"/>
          <fieldEntry fieldId="14" dataType="RSSL_DT_TIME" data="09:30:02.500"/>
        </fieldList>
      </dataBody>
    </updateMsg>
    <postMsg>
      <updateMsg>
        <dataBody>
          <fieldList>
            <fieldEntry fieldId="11" dataType="RSSL_DT_REAL" data="172 3/8"/>
          </fieldList>
        </dataBody>
      </updateMsg>
    </postMsg>
    <genMsg>
      <dataBody>
        <fieldList>
          <fieldEntry fieldId="1" dataType="RSSL_DT_UTF8_STRING" data="hello"/>
        </fieldList>
      </dataBody>
    </genMsg>
  </marketPriceMsgList>
  <marketByOrderMsgList>
    <refreshMsg>
      <dataBody>
        <map>
          <mapEntry key="B1" action="RSSL_MPEA_ADD_ENTRY">
            <fieldList>
              <fieldEntry fieldId="21" dataType="RSSL_DT_REAL" data="172.45"/>
              <fieldEntry fieldId="13" dataType="RSSL_DT_UINT" data="300"/>
              <fieldEntry fieldId="22" dataType="RSSL_DT_ENUM" data="1"/>
            </fieldList>
          </mapEntry>
          <mapEntry key="S1" action="RSSL_MPEA_ADD_ENTRY">
            <fieldList>
              <fieldEntry fieldId="21" dataType="RSSL_DT_REAL" data="172.50"/>
              <fieldEntry fieldId="13" dataType="RSSL_DT_UINT" data="450"/>
              <fieldEntry fieldId="22" dataType="RSSL_DT_ENUM" data="2"/>
            </fieldList>
          </mapEntry>
        </map>
      </dataBody>
    </refreshMsg>
    <updateMsg>
      <dataBody>
        <map>
          <mapEntry key="B1" action="RSSL_MPEA_UPDATE_ENTRY">
            <fieldList>
              <fieldEntry fieldId="13" dataType="RSSL_DT_UINT" data="250"/>
            </fieldList>
          </mapEntry>
          <mapEntry key="S1" action="RSSL_MPEA_DELETE_ENTRY"><fieldList/></mapEntry>
        </map>
      </dataBody>
    </updateMsg>
    <updateMsg>
      <dataBody>
        <map>
          <mapEntry key="S1" action="RSSL_MPEA_ADD_ENTRY">
            <fieldList>
              <fieldEntry fieldId="21" dataType="RSSL_DT_REAL" data="172.55"/>
              <fieldEntry fieldId="13" dataType="RSSL_DT_UINT" data="100"/>
              <fieldEntry fieldId="22" dataType="RSSL_DT_ENUM" data="2"/>
            </fieldList>
          </mapEntry>
        </map>
      </dataBody>
    </updateMsg>
    <postMsg>
      <updateMsg>
        <dataBody>
          <map>
            <mapEntry key="B1" action="RSSL_MPEA_UPDATE_ENTRY">
              <fieldList>
                <fieldEntry fieldId="13" dataType="RSSL_DT_UINT" data="200"/>
              </fieldList>
            </mapEntry>
          </map>
        </dataBody>
      </updateMsg>
    </postMsg>
    <genMsg>
      <dataBody>
        <map>
          <mapEntry key="B1" action="RSSL_MPEA_UPDATE_ENTRY">
            <fieldList>
              <fieldEntry fieldId="13" dataType="RSSL_DT_UINT" data="150"/>
            </fieldList>
          </mapEntry>
        </map>
      </dataBody>
    </genMsg>
  </marketByOrderMsgList>
</msgFormat>
