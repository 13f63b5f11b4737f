<?xml version="1.0" encoding="UTF-8"?>
<!-- Nightly export -->
<orders xmlns="urn:example:orders">
  <order id="007" card="4111-1111">
    <item sku="A-1">Salt &amp; pepper</item>
    <total>12.50</total>
  </order>
  <order id="008" card="5500-0004">
    <item sku="B-2">Éclair</item>
    <total>n/a</total>
  </order>
</orders>
