<?xml-stylesheet href="invoice.xsl"?>
<invoice xmlns="urn:example:invoices" number="1"/>
