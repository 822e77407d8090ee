<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented items. docs/market-files.md has the grammar. -->
<itemList>
  <item domain="MarketPrice" name="ALDER.X" post="true" generic="true"/>
  <item domain="MarketPrice" name="BIRCH.X" post="true" generic="true"/>
  <item domain="MarketPrice" name="CEDAR.X" post="true"/>
  <item domain="MarketPrice" name="DOGWOOD.X" generic="true"/>
  <item domain="MarketPrice" name="ELM.X"/>
  <item domain="MarketPrice" name="FIR.X"/>
  <item domain="MarketPrice" name="GINKGO.X"/>
  <item domain="MarketPrice" name="HAZEL.X"/>
  <item domain="MarketPrice" name="IRONWOOD.X"/>
  <item domain="MarketPrice" name="JUNIPER.X"/>
  <item domain="MarketPrice" name="KAPOK.X"/>
  <item domain="MarketPrice" name="LARCH.X"/>
  <item domain="MarketPrice" name="MAPLE.X"/>
  <item domain="MarketPrice" name="NUTMEG.X"/>
  <item domain="MarketPrice" name="OAK.X" snapshot="true"/>
  <item domain="MarketPrice" name="PINE.X" snapshot="true"/>
  <item domain="MarketByOrder" name="ALDER.BOOK" post="true" generic="true"/>
  <item domain="MarketByOrder" name="BIRCH.BOOK"/>
  <item domain="MarketByOrder" name="CEDAR.BOOK"/>
  <item domain="MarketByOrder" name="DOGWOOD.BOOK"/>
</itemList>
