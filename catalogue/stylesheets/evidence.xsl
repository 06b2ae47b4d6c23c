<?xml version="1.0" encoding="UTF-8"?>
<!--
  Turns any record into groups and fields, with labels and the names of codes in both languages.
  It knows no evidence type. A field or a code that the classifiers lack is shown as it came.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:v="urn:vartai:transform" xmlns="urn:vartai:evidence:1" exclude-result-prefixes="v">
  <xsl:output method="xml" encoding="UTF-8" indent="yes"/>
  <xsl:key name="entry" match="v:entry" use="concat(../@id, ' ', @code)"/>

  <!-- json-to-xml marks each value with an attribute, type, that is not the register's. -->
  <xsl:variable name="from-json" select="boolean(/data/@type)"/>

  <xsl:template match="/*">
    <Evidence>
      <xsl:call-template name="parts"/>
    </Evidence>
  </xsl:template>

  <xsl:template name="parts">
    <xsl:for-each select="@*[not($from-json)] | *[not(self::v:classifier)] | text()[normalize-space()]">
      <!-- Text takes its element's name. A JSON key that XML cannot use as a name is in an attribute. -->
      <xsl:variable name="key" select="@key[$from-json]"/>
      <xsl:apply-templates select=".">
        <xsl:with-param name="name" select="concat($key, local-name((self::node()[not($key)] | self::text()/..)[1]))"/>
      </xsl:apply-templates>
    </xsl:for-each>
  </xsl:template>

  <!-- A JSON array is its field, repeated. -->
  <xsl:template match="/data[@type]//*[@type = 'array']">
    <xsl:param name="name"/>
    <xsl:apply-templates select="*">
      <xsl:with-param name="name" select="$name"/>
    </xsl:apply-templates>
  </xsl:template>

  <xsl:template match="* | @* | text()">
    <xsl:param name="name"/>
    <xsl:variable name="attributes" select="@*[not($from-json)]"/>
    <xsl:choose>
      <xsl:when test="lt and en and count(* | $attributes | text()[normalize-space()]) = 2">
        <Field name="{$name}">
          <xsl:call-template name="labels"><xsl:with-param name="name" select="$name"/></xsl:call-template>
          <Value xml:lang="lt"><xsl:value-of select="lt"/></Value>
          <Value xml:lang="en"><xsl:value-of select="en"/></Value>
        </Field>
      </xsl:when>
      <xsl:when test="* or $attributes">
        <Group name="{$name}">
          <xsl:call-template name="labels"><xsl:with-param name="name" select="$name"/></xsl:call-template>
          <xsl:call-template name="parts"/>
        </Group>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="entry" select="key('entry', concat($name, ' ', normalize-space()))[../@id != 'field']"/>
        <Field name="{$name}">
          <xsl:copy-of select="$entry/@code"/>
          <xsl:call-template name="labels"><xsl:with-param name="name" select="$name"/></xsl:call-template>
          <xsl:for-each select="$entry/@lt | $entry/@en">
            <Value xml:lang="{local-name()}"><xsl:value-of select="."/></Value>
          </xsl:for-each>
          <xsl:if test="not($entry)">
            <Value><xsl:value-of select="."/></Value>
          </xsl:if>
        </Field>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="labels">
    <xsl:param name="name"/>
    <xsl:variable name="entry" select="key('entry', concat('field ', $name))"/>
    <xsl:for-each select="$entry/@lt | $entry/@en">
      <Label xml:lang="{local-name()}"><xsl:value-of select="."/></Label>
    </xsl:for-each>
    <xsl:if test="not($entry)">
      <Label><xsl:value-of select="$name"/></Label>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
