/** A schema with a little of everything. */
export const SCHEMA = `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns="urn:shop" xmlns:s="urn:shop"
    targetNamespace="urn:shop" elementFormDefault="qualified">
  <xs:element name="shop">
    <xs:complexType>
      <xs:sequence>
        <xs:element name="opened" type="xs:dateTime" minOccurs="0"/>
        <xs:element ref="party" maxOccurs="3"/>
        <xs:element name="product" type="product" minOccurs="2" maxOccurs="unbounded"/>
        <xs:choice minOccurs="0" maxOccurs="4">
          <xs:element name="order" type="order"/>
          <xs:group ref="remarks"/>
        </xs:choice>
        <xs:any namespace="##other" processContents="lax" minOccurs="0"/>
      </xs:sequence>
      <xs:attribute name="version" type="xs:decimal" fixed="1.0"/>
    </xs:complexType>
    <xs:key name="sku"><xs:selector xpath="s:product"/><xs:field xpath="@sku"/></xs:key>
    <xs:unique name="number"><xs:selector xpath=".//s:order"/><xs:field xpath="s:number"/><xs:field xpath="@year"/></xs:unique>
    <xs:keyref name="ordered" refer="sku"><xs:selector xpath="s:order/s:line"/><xs:field xpath="@sku"/></xs:keyref>
  </xs:element>
  <xs:group name="remarks">
    <xs:sequence>
      <xs:element name="note">
        <xs:complexType mixed="true">
          <xs:sequence><xs:element name="b" type="xs:string" minOccurs="0" maxOccurs="2"/></xs:sequence>
        </xs:complexType>
      </xs:element>
      <xs:element name="seen" type="xs:boolean" default="true" minOccurs="0"/>
    </xs:sequence>
  </xs:group>
  <xs:element name="party" type="party" abstract="true"/>
  <xs:element name="buyer" type="party" substitutionGroup="party"/>
  <xs:element name="seller" type="company" substitutionGroup="party"/>
  <xs:complexType name="party">
    <xs:sequence>
      <xs:element name="name" type="name"/>
      <xs:element name="born" type="xs:date" minOccurs="0" nillable="true"/>
    </xs:sequence>
    <xs:attribute name="id" type="xs:ID" use="required"/>
    <xs:anyAttribute namespace="##other" processContents="skip"/>
  </xs:complexType>
  <xs:complexType name="company">
    <xs:complexContent>
      <xs:extension base="party">
        <xs:sequence><xs:element name="vat" type="code"/></xs:sequence>
      </xs:extension>
    </xs:complexContent>
  </xs:complexType>
  <xs:complexType name="person">
    <xs:complexContent>
      <xs:restriction base="party">
        <xs:sequence><xs:element name="name" type="name"/><xs:element name="born" type="xs:date"/></xs:sequence>
        <xs:anyAttribute namespace="urn:other" processContents="skip"/>
      </xs:restriction>
    </xs:complexContent>
  </xs:complexType>
  <xs:complexType name="product">
    <xs:all>
      <xs:element name="price" type="price"/>
      <xs:element name="sizes" type="sizes" minOccurs="0"/>
      <xs:element name="keeps" type="xs:duration" minOccurs="0"/>
      <xs:element name="photo" type="xs:hexBinary" minOccurs="0"/>
      <xs:element name="new" minOccurs="0"><xs:complexType/></xs:element>
    </xs:all>
    <xs:attribute name="sku" type="xs:unsignedShort"/>
  </xs:complexType>
  <xs:complexType name="order">
    <xs:sequence>
      <xs:element name="number" type="xs:int"/>
      <xs:sequence maxOccurs="2">
        <xs:element name="line" maxOccurs="2">
          <xs:complexType><xs:attributeGroup ref="line"/></xs:complexType>
        </xs:element>
        <xs:element name="weight" type="xs:double"/>
      </xs:sequence>
    </xs:sequence>
    <xs:attribute name="year" type="xs:gYear" default="2024"/>
  </xs:complexType>
  <xs:attributeGroup name="line">
    <xs:attribute name="sku" type="xs:integer" use="required"/>
    <xs:attribute name="count" type="xs:positiveInteger"/>
  </xs:attributeGroup>
  <xs:complexType name="price">
    <xs:simpleContent>
      <xs:extension base="amount"><xs:attribute name="currency" type="currency" use="required"/></xs:extension>
    </xs:simpleContent>
  </xs:complexType>
  <xs:simpleType name="amount">
    <xs:restriction base="xs:decimal">
      <xs:minExclusive value="0"/><xs:maxInclusive value="9999.5"/><xs:fractionDigits value="2"/>
    </xs:restriction>
  </xs:simpleType>
  <xs:simpleType name="currency">
    <xs:restriction base="xs:token"><xs:enumeration value="EUR"/><xs:enumeration value="USD"/></xs:restriction>
  </xs:simpleType>
  <xs:simpleType name="name">
    <xs:restriction base="xs:string"><xs:minLength value="2"/><xs:maxLength value="8"/></xs:restriction>
  </xs:simpleType>
  <xs:simpleType name="code">
    <xs:restriction base="xs:token"><xs:pattern value="[A-Z]{2}\\d+|\\p{Ll}+"/></xs:restriction>
  </xs:simpleType>
  <xs:simpleType name="sizes">
    <xs:restriction>
      <xs:simpleType><xs:list><xs:simpleType><xs:union memberTypes="xs:byte currency"/></xs:simpleType></xs:list></xs:simpleType>
      <xs:maxLength value="3"/>
    </xs:restriction>
  </xs:simpleType>
</xs:schema>`;

export const DOCUMENT = `<shop xmlns="urn:shop" xmlns:o="urn:other" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    version="1.00">
  <opened>2024-02-29T08:00:00Z</opened>
  <buyer id="ann" xsi:type="person" o:rank="1"><name>Ann</name><born>1990-01-31</born></buyer>
  <seller id="jam"><name>Jam Ltd</name><born xsi:nil="true"/><vat>DE123</vat></seller>
  <product sku="1"><sizes>1 2 EUR</sizes><price currency="EUR">12.50</price><new/></product>
  <product sku="02"><price currency="USD">3</price><keeps>P1Y</keeps><photo>0aFF</photo></product>
  <order year="2023"><number>7</number><line sku="2" count="3"/><line sku="1"/><weight>1e3</weight></order>
  <note>Ring <b>twice</b></note><seen/>
  <order><number>7</number><line sku="1"/><weight>INF</weight><line sku="+2"/><weight>.5</weight></order>
  <o:extra any="thing"><buyer id="bob"><name>Bob</name></buyer></o:extra>
</shop>`;

/** Values near the edges of the schema's types. */
export const VALUES: readonly string[] = [
  ..."0 1 2 +1 01 -1 127 128 65535 65536 2147483648 1.0 1. 0.001 0.10 9999.5 9999.51 1e3 1,5 NaN -INF true false".split(
    " ",
  ),
  ..."EUR eur DE1 D1 ann Ann a é𝄞 abcdefghi person company party price o:x P1M PT PT1.5S -P1D 0a 0g 2023 2024 0000".split(
    " ",
  ),
  ..."2023-02-29 2000-02-29 2024-13-01 2024-01-01+14:01 2024-01-01T24:00:00 2024-01-01T12:60:00".split(" "),
  ...["", " ", "1 2 3 4", "USD 5", " EUR "],
];
